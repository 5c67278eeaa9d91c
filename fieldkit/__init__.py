"""All between the engine and the screens: files, storage, documents, sync and the commands."""
