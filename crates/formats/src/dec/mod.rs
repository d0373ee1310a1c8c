//! Block structures in `.dec` files.
