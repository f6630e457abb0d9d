"""Qt widgets. Imported only when a sink is made, and used only on the GUI thread."""
