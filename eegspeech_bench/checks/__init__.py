"""What could make a score untrue, and the verdict that follows."""
