from anchorlog.cli.main import main

main()
