"""The data model: what the stages hand each other. The thermal model is in physics/."""
