rfa_add_tool(rfdec convert.c decode.c describe.c main.c position.c)
