"""Reading what users write: documents, tables and quantities, with errors that say where."""
