def legend_of(drawing):
    legend = drawing.ax.get_legend() or drawing.figure.legends[0]
    return [text.get_text() for text in legend.get_texts()]


def assert_nothing_is_clipped(drawing):
    figure = drawing.figure
    figure.draw_without_rendering()
    ink = figure.get_tightbbox()
    assert (ink.min > -0.01).all()
    assert (ink.max < figure.get_size_inches() + 0.01).all()
