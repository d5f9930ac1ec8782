"""Each kind of link as the solver sees it: a loss law and a range of flow."""
