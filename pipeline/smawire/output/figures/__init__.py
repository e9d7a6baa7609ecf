"""Which figures there are, the numbers behind each, and their drawing."""
