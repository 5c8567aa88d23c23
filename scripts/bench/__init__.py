"""The benchmark: a case generator, two peers, and the program that times them beside `sweep`."""
