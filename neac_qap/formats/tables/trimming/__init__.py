"""Stage 2: cut a table free of its titles, captions, margins and totals."""
