# Material maps.
