"""The paper's 42 seeds. Each file is a whole program, and catalogue.py lists them."""
