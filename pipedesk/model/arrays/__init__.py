"""A network as arrays, which are kept from one version of it to the next."""
