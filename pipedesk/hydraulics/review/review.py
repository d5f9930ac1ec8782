"""All that is doubtful in a network's inputs."""

from pipedesk.hydraulics.problem import Problem
from pipedesk.hydraulics.review.assumed import assumed_values
from pipedesk.hydraulics.review.joints import false_joints
from pipedesk.hydraulics.review.lengths import doubtful_lengths
from pipedesk.hydraulics.review.unused import unused_values
from pipedesk.model.network import Network

_CHECKS = (false_joints, doubtful_lengths, assumed_values, unused_values)


def review(network: Network) -> list[Problem]:
    return [problem for check in _CHECKS for problem in check(network)]
