"""One expression tree: parse it, evaluate it in any algebra, print it, shorten it. Knows no particular ring."""
