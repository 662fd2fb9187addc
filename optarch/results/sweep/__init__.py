"""The answers to one problem under many values of its parameters."""
