"""The model as plain text, PDF/A and DOCX."""
