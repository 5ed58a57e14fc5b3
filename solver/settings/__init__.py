"""The settings of `guided`, the features that call for them, and the rules between the two."""
