"""What the connected p-median and connected facility location problems share."""
