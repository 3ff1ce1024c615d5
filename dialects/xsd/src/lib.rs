//! XML Schema and XPath regex syntax.
