"""Any edit at all, chosen at random."""

from pipedesk.model.edits import add_move_delete, properties, renaming
from pipedesk.model.edits.add_move_delete import Spot
from pipedesk.model.elements import LINK_TYPES, NODE_TYPES, Pipe, Selection
from pipedesk.model.settings.project import FORMULA_NAMES


def random_edit(rng, net):
    def spot():
        point = rng.uniform(-500, 500), rng.uniform(-500, 500)
        pipes = [key for key, link in net.links.items() if isinstance(link, Pipe)]
        spots = [Spot(point), *(Spot(point, pipe=key) for key in pipes[:1])]
        return rng.choice(spots + [Spot(node.point, node=key) for key, node in net.nodes.items()])

    additions = [
        lambda: add_move_delete.add_node(net, rng.choice(NODE_TYPES), spot())[0],
        lambda: add_move_delete.add_link(net, rng.choice(LINK_TYPES), spot(), spot())[0],
    ]
    if not net.nodes:
        return rng.choice(additions)()
    element = rng.choice([*net.nodes.values(), *net.links.values()])
    chosen = Selection.of(element)
    others = [
        lambda: add_move_delete.move(net, chosen, 30, -10),
        lambda: add_move_delete.delete(net, chosen),
        lambda: add_move_delete.reverse(net, chosen),
        lambda: renaming.rename(net, element, f"N{rng.randrange(20)}"),
        lambda: properties.set_field(net, [element], rng.choice(element.fields), rng.uniform(-1, 2)),
        lambda: properties.set_formula(net, rng.choice(list(FORMULA_NAMES)), 0.01),
        lambda: properties.set_setting(net, "sketch", rng.random() < 0.5, "Sketch"),
    ]
    return rng.choice(additions + others)()
