"""Control solutions: their concentration and error, and plans for diluting them."""
