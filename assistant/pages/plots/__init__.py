"""The few kinds of plot that pages need, as plain SVG that browsers and Qt both draw."""
