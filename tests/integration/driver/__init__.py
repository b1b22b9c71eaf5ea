"""libsheen, as programs outside the project meet it."""
