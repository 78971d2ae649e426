"""The protocol itself: messages, positions and URIs."""
