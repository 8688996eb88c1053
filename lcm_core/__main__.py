from lcm_core.cli import main

main()
