# The search library that users link.
