"""Lab Streaming Layer inlets and outlets, and the ring buffer."""
