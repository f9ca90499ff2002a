"""One thin module per miner: check the arguments, run the search, build the frame."""
