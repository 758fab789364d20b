"""Safe access to users' files and folders."""
