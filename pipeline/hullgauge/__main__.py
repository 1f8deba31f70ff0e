from hullgauge.cli import main

main()
