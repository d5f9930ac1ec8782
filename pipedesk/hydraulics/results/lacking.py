"""The results that a pipe does not have, if it is given by its resistance alone."""

import numpy as np

from pipedesk.hydraulics.results.variables import GRADIENT, VELOCITY, ResultVariable
from pipedesk.model.arrays.numbering import Mask
from pipedesk.model.elements import Pipe
from pipedesk.model.network import Network

NEEDS = {VELOCITY: "diameter", GRADIENT: "length"}  # the attribute that each rests on


def pipes_lacking(variable: ResultVariable, network: Network) -> Mask:
    """Over all the links."""
    links = network.link_columns
    if variable not in NEEDS:
        return np.zeros(len(links.ids), bool)
    return links.has("resistance") & links.lacks(NEEDS[variable])


def lacked_by_every_pipe(network: Network) -> list[ResultVariable]:
    pipes = network.link_columns.are(Pipe)
    return [each for each in NEEDS if pipes.any() and pipes_lacking(each, network)[pipes].all()]
