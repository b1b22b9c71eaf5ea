let big = 65536 * 65536
(*> warning[type] ^:11 wraps to 0 *)
