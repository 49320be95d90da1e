/* The files of page/ as strings. assets.cmake makes them. */
#ifndef LIBRR_ANALYSIS_TIMELINE_ASSETS_H
#define LIBRR_ANALYSIS_TIMELINE_ASSETS_H

extern const char timeline_page_html[], timeline_page_css[], timeline_page_js[];

#endif
