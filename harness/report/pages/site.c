#include "report/pages/site.h"

#include "base/escape.h"
#include "base/files.h"
#include "base/output.h"
#include "report/draw/gnuplot.h"

/* Past that many bytes, the first page links its figures and does not hold them. */
enum { LONGEST_STEM = 20, LONGEST_NAME = 40, MOST_HELD = 1400000 };

static const char style[] =
    "body { font: 15px/1.45 system-ui, sans-serif; color: #222; background: #fff; max-width: 1100px; margin: "
    "0 auto; padding: 1em 1em 4em; }\n"
    "h2 { border-bottom: 1px solid #ccc; margin-top: 2em; } figure { margin: 1.5em 0; } img { max-width: "
    "100%; }\n"
    "figcaption, .note { color: #555; font-size: 14px; } .warning { background: #fff3cd; padding: .5em .8em; "
    "}\n"
    ".scroll { overflow-x: auto; } table { border-collapse: collapse; font-size: 13px; margin: .5em 0; }\n"
    "th, td { padding: 2px 8px; border-bottom: 1px solid #e4e4e4; text-align: left; } th { border-color: "
    "#888; }\n"
    ".figure { text-align: right; white-space: nowrap; font-variant-numeric: tabular-nums; } summary { "
    "cursor: pointer; margin: .5em 0; }\n"
    "body:has(input) { max-width: none; } body:has(input) td:not(.figure) { min-width: 4em; max-width: 14em; "
    "overflow-wrap: anywhere; }\n"
    "th button { all: unset; cursor: pointer; } th button:focus-visible { outline: auto; }\n"
    "[aria-sort=ascending]::after { content: \" ▲\"; } [aria-sort=descending]::after { content: \" ▼\"; }\n";

void page_free(page_t *page) {
    bytes_free(&page->html);
}

const char *on_machine(const site_t *site, const char *title) {
    return site->has_several_machines ? lasting_text("%s, on %s", title, site->machine) : title;
}

static const char *cut_slug(const char *text, size_t longest) {
    g_autofree char *slug = slug_of(text);
    size_t length = lesser(strlen(slug), longest);
    return lasting_text("%.*s", (int)(length - (slug[length - 1] == '-')), slug);
}

/* A short name, numbered if it is taken. `ending` may be NULL. */
static const char *free_name(names_t *taken, const char *stem, const char *words, const char *ending) {
    const char *wanted = cut_slug(lasting_text("%s %s", cut_slug(stem, LONGEST_STEM), words), LONGEST_NAME);
    ending = ending ? lasting_text("-%s", ending) : "";
    const char *name = lasting_text("%s%s", wanted, ending);
    for (uint64_t number = 2; !is_new(taken, name); number++)
        name = lasting_text("%s-%" PRIu64 "%s", wanted, number, ending);
    return name;
}

void append_element(bytes_t *html, const char *opening, const char *text) {
    bytes_printf(html, "<%s>", opening);
    append_html(html, text);
    bytes_printf(html, "</%.*s>\n", (int)strcspn(opening, " "), opening);
}

static page_t headed(page_t page, const char *title) {
    bytes_printf(&page.html,
                 "<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">\n"
                 "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n");
    append_element(&page.html, "title", title);
    bytes_printf(&page.html, "<style>\n%s</style></head><body>\n%s", style,
                 page.path ? "<nav><a href=\"../report.html\">sapq report</a></nav>\n" : "");
    append_element(&page.html, "h1", title);
    return page;
}

page_t begin_first_page(site_t *site) {
    return headed((page_t){.site = site, .stem = "main"}, "sapq report");
}

page_t begin_page(site_t *site, const char *stem, const char *title) {
    return headed(
        (page_t){
            site, stem, lasting_text("pages/%s.html", free_name(&site->page_names, stem, "", NULL)), {0}},
        on_machine(site, title));
}

static sapq_status_t write_within(const site_t *site, const char *folder, const char *path,
                                  const bytes_t *contents) {
    SAPQ_TRY(make_directories(lasting_text("%s/%s", site->folder, folder), site->error));
    return write_file(lasting_text("%s/%s", site->folder, path), contents->data, contents->length,
                      site->error);
}

sapq_status_t finish_page(page_t *page) {
    bytes_printf(&page->html, "</body></html>\n");
    return write_within(page->site, "pages", page->path ? page->path : "report.html", &page->html);
}

sapq_status_t append_table(page_t *page, const char *name, const char *note, table_t table) {
    if (table.count == 0) return SAPQ_OK;
    if (note[0]) append_element(&page->html, "p class=\"note\"", note);
    append_html_table(&page->html, table);
    if (!page->site->options.writes_latex) return SAPQ_OK;
    AUTO_BYTES latex = {0};
    bytes_printf(&latex, "%% This needs the package booktabs.\n%% ");
    append_latex(&latex, note);
    bytes_printf(&latex, "\n");
    append_latex_table(&latex, table);
    const char *path =
        lasting_text("tables/%s.tex", free_name(&page->site->table_names, page->stem, name, NULL));
    append_element(&page->html, "p class=\"note\"", lasting_text("As LaTeX: %s", path));
    return write_within(page->site, "tables", path, &latex);
}

sapq_status_t draw_figures(page_t *page, figures_t *figures) {
    site_t *site = page->site;
    const char *folder = lasting_text("%s/figures", site->folder);
    const figures_t ready = ready_figures(*figures);
    *figures = (figures_t){0};
    SAPQ_TRY(make_directories(folder, site->error));
    texts_t names = {0};
    EACH_OF(figure, ready) {
        const char *name =
            *APPEND(names, free_name(&site->figure_names, page->stem, figure->name, figure->ending));
        figure->title = on_machine(site, figure->title);
        APPEND(site->drawn, (drawn_t){figure, name, page->path});
    }
    return write_figures(ready, names, folder, site->options.svg_only, site->error);
}

/* An SVG goes in as an image, so that nothing in it can act on the page. */
static void begin_image(page_t *page, const drawn_t *drawn) {
    bytes_printf(&page->html, "<figure><img alt=\"");
    append_html(&page->html, drawn->figure->title);
    bytes_printf(&page->html, "\" src=\"");
}

sapq_status_t append_figures(page_t *page, figures_t *figures) {
    const size_t first = page->site->drawn.count;
    SAPQ_TRY(draw_figures(page, figures));
    for (size_t at = first; at < page->site->drawn.count; at++) {
        const drawn_t *drawn = &page->site->drawn.items[at];
        begin_image(page, drawn);
        bytes_printf(&page->html, "../figures/%s.svg\">\n", drawn->name);
        append_element(&page->html, "figcaption",
                       lasting_text("%s Files: figures/%s.*", drawn->figure->caption, drawn->name));
        bytes_printf(&page->html, "</figure>\n");
    }
    return SAPQ_OK;
}

sapq_status_t append_chosen_figure(page_t *page, const drawn_t *drawn) {
    const char *caption = drawn->figure->caption, *stop = strstr(caption, ". ");
    AUTO_BYTES image = {0};
    SAPQ_TRY(read_file(lasting_text("%s/figures/%s.svg", page->site->folder, drawn->name), &image,
                       page->site->error));
    begin_image(page, drawn);
    if (page->html.length + image.length / 3 * 4 < MOST_HELD) {
        g_autofree char *encoded = g_base64_encode((const uint8_t *)image.data, image.length);
        bytes_printf(&page->html, "data:image/svg+xml;base64,%s", encoded);
    } else {
        bytes_printf(&page->html, "figures/%s.svg", drawn->name);
    }
    bytes_printf(&page->html, "\">\n<figcaption>");
    append_html(&page->html, stop ? lasting_text("%.*s.", (int)(stop - caption), caption) : caption);
    if (drawn->page) bytes_printf(&page->html, " <a href=\"%s\">More</a>", drawn->page);
    bytes_printf(&page->html, "</figcaption></figure>\n");
    return SAPQ_OK;
}
