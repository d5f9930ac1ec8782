"""Each module describes one section of a report, as blocks. One that has nothing to say gives none."""
