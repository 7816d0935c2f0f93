from .server.launcher import main

main()
