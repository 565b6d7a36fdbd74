from tests.networks.support import labels


def test_yed_labels(load):
    drawing = "<y:ShapeNode><y:NodeLabel>{}</y:NodeLabel></y:ShapeNode>"
    node = '<node id="n{}"><data key="d">' + drawing + "</data></node>"
    key = '<key id="d" for="node" yfiles.type="nodegraphics"/>'
    text = f"<graphml>{key}<graph>{node.format(0, 'ida')}{node.format(1, 'omar')}</graph></graphml>"
    assert labels(load(text)) == ["ida", "omar"]
