add_dependencies(rrcc_test rrcc rrc++ rrtrace rrreplay rrshow rrdiff rrcheck rrexplore
                 program_rrcc_generate program_rrcc_library_calls)
