//! Fragments for virtual screening: whole rings, and patterns that tell two classes apart.
