rfa_add_tool(rfenc edits.c encode.c main.c packer.c retag.c)
