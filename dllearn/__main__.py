from dllearn.cli.main import main

main()
