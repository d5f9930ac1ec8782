import grimp
import networkx as nx


def test_no_modules_import_each_other_in_a_circle_even_for_their_types():
    imports = grimp.build_graph("pipedesk", cache_dir=None)
    modules = imports.find_descendants("pipedesk")
    graph = nx.DiGraph({each: imports.find_modules_directly_imported_by(each) for each in modules})
    assert [group for group in nx.strongly_connected_components(graph) if len(group) > 1] == []
