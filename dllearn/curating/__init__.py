"""What the curator's workflows are made of: suggesting, explaining, comparing and asking."""
