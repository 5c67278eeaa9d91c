"""The application: store, readers, protocols, sync, commands and the use cases."""
