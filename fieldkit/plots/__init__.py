"""One model of a plot, which the terminal and each document format draw in their own way."""
