"""The SIRQS model. `step` takes one step, with a folder for each of its parts."""
