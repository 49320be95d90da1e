add_dependencies(analysis_test rrshow rrdiff rrtrace rrreplay program_peterson
                 program_analysis_bank)
