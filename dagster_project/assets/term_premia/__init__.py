"""Expected short rates and term premia, from the Federal Reserve Board's curve."""
