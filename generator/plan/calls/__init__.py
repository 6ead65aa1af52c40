"""What the public functions need to sort points and to add up helicities."""
