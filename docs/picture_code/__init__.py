"""The code behind docs/make_pictures.py. Each function that it lists returns one picture."""
