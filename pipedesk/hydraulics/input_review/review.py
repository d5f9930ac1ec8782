"""All that is doubtful in a network's inputs."""

from pipedesk.hydraulics.diagnosis.problem import Problem
from pipedesk.hydraulics.input_review.assumed import assumed_values
from pipedesk.hydraulics.input_review.duties import missed_duties
from pipedesk.hydraulics.input_review.lengths import doubtful_lengths
from pipedesk.hydraulics.input_review.near_misses import false_joints
from pipedesk.hydraulics.input_review.unused import unused_values
from pipedesk.model.network import Network

_CHECKS = (false_joints, doubtful_lengths, missed_duties, assumed_values, unused_values)


def review(network: Network) -> list[Problem]:
    return [problem for check in _CHECKS for problem in check(network)]
