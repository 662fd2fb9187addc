"""`python -m optarch`."""

from optarch.cli.main import main

if __name__ == "__main__":
    main()
