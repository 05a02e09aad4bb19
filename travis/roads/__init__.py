"""Travel by road. `network.Network` reads an OpenStreetMap extract and `osrm.Server` asks a server;
`timing` gives an instance the times of either.
"""
