"""Sites on disk: writing them safely, reading them, and checking them."""
