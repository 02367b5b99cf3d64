rfa_add_tool(rfdec compare.c decode.c deliver.c describe.c extract.c json.c main.c test.c)
