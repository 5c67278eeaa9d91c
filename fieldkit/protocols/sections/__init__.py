"""What documents say: each module builds blocks of the model from a `Dossier`."""
