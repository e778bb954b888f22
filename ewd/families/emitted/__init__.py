"""What is written beside emitted code: its measured errors."""
