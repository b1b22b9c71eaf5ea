autocmd BufNewFile,BufRead *.lus,*.ept setfiletype lustre
autocmd BufNewFile,BufRead *.ls,*.lsi setfiletype lucid
