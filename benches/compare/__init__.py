"""graphlode beside its peers and baselines. `benches/run` installs them and starts this package."""
