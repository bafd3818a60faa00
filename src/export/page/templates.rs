//! The templates of the page and its figures.

use minijinja::{AutoEscape, Environment, Value};

const TEMPLATES: [(&str, &str); 6] = [
    ("page.html", include_str!("page.html")),
    ("source.html", include_str!("source.html")),
    ("figure.html", include_str!("figure.html")),
    ("rows.html", include_str!("rows.html")),
    ("drawing.svg", include_str!("drawing.svg")),
    ("standalone.svg", include_str!("standalone.svg")),
];
pub const FIGURE_STYLE: &str = include_str!("figure.css");

pub fn fill(template: &str, values: Value) -> String {
    let mut environment = Environment::new();
    environment.set_auto_escape_callback(|_| AutoEscape::Html);
    environment.set_loader(|name| {
        Ok(TEMPLATES
            .iter()
            .find(|template| template.0 == name)
            .map(|template| template.1.to_owned()))
    });
    let text = environment.get_template(template).and_then(|template| template.render(values));
    text.expect("the embedded templates render any report") + "\n"
}
