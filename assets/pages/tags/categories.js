// The categories of tags.

import { categoryPage } from "../../components/category-page.js";

export default () => categoryPage("tag");
