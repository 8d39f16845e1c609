let small = 1024 * 1024
