/** How to create a provider's OAuth app. For the command line and the docs; no function imports it. */
export interface AppGuide {
  consoleUrl: string;
  /** "The callback URL" is the one that the deployment or the local runner prints. */
  steps: string[];
}

const guide = (consoleUrl: string, ...steps: string[]): AppGuide => ({ consoleUrl, steps });

/** By preset id. */
export const appGuides: Record<string, AppGuide> = {
  google: guide(
    'https://console.cloud.google.com/apis/credentials',
    'Enable the APIs that the tools call, and fill in the OAuth consent screen.',
    'Create an OAuth client ID of type Web application, with the callback URL as an authorized redirect URI.',
    'Make the app internal or publish it: while an external app is in testing, sign-ins end after 7 days.',
  ),
  github: guide(
    'https://github.com/settings/developers',
    'Create an OAuth app with the callback URL as its authorization callback URL, and generate a client secret.',
    'For a GitHub App instead, set its permissions there and use `github({ app: true })`.',
  ),
  slack: guide(
    'https://api.slack.com/apps',
    'Create an app. Under OAuth & Permissions, add the callback URL, which must be https, as a redirect URL.',
    'Add the scopes as user token scopes, and leave PKCE off.',
    'The client id and secret are under Basic Information. Other workspaces need public distribution turned on.',
  ),
  notion: guide(
    'https://www.notion.so/profile/integrations',
    'Create a public integration with the callback URL as a redirect URI.',
    'Choose its capabilities, including user information with email addresses.',
  ),
  microsoft: guide(
    'https://entra.microsoft.com',
    'Under App registrations, register an app with the callback URL as a redirect URI of platform Web.',
    'Under Certificates & secrets, create a client secret and copy its value, not its id. Note when it expires.',
    "For a single-tenant app, pass the directory's id as `tenant`.",
  ),
  atlassian: guide(
    'https://developer.atlassian.com/console/myapps/',
    'Create an OAuth 2.0 integration, and enter the callback URL under Authorization.',
    'Under Permissions, add the User Identity API, and Jira or Confluence with the scopes.',
    'Under Distribution, turn on sharing so that others can sign in.',
  ),
  linear: guide(
    'https://linear.app/settings/api/applications/new',
    'Create an application with the callback URL. Make it public if other workspaces are to use it.',
  ),
  salesforce: guide(
    'https://login.salesforce.com',
    'In Setup, open External Client App Manager, create an app, and enable OAuth with the callback URL.',
    'Give it the scopes `api`, `refresh_token` and `openid`. The consumer key and secret are the client id and secret.',
    'Do not restrict refresh tokens by IP address: the functions have no fixed one.',
  ),
  typeform: guide(
    'https://admin.typeform.com',
    "Under your organization's Developer apps, register an app with the callback URL as a redirect URI.",
    'If you set its tokens never to expire, pass `offlineScopes: []`.',
  ),
  hubspot: guide(
    'https://developers.hubspot.com',
    'Create an app with OAuth authentication and the callback URL as a redirect URL.',
    'Make its required scopes exactly `oauth` and those in `scopes`.',
  ),
  zoho: guide(
    'https://api-console.zoho.com',
    'Add a server-based application with the callback URL as an authorized redirect URI.',
    'Under Settings, enable the data centres of your users, with the same credentials for all of them.',
  ),
  stripe: guide(
    'https://dashboard.stripe.com/settings/connect/onboarding-options/oauth',
    'Enable OAuth and add the callback URL. The client id starts with `ca_`; the client secret is your secret API key.',
    "A platform that is not an extension must ask for `scopes: ['read_write']`.",
    "For a Stripe App instead, put the callback URL in its manifest and use `stripe({ product: 'apps' })`.",
  ),
  clickup: guide(
    'https://app.clickup.com/settings/apps',
    'Under ClickUp API, create an app with the callback URL as its redirect URL.',
  ),
  todoist: guide(
    'https://developer.todoist.com/appconsole.html',
    'Create an app with the callback URL as its OAuth redirect URL.',
  ),
  figma: guide(
    'https://www.figma.com/developers/apps',
    'Create an app, add the callback URL as a redirect URL, and select `current_user:read` and the scopes.',
    "Publish it. A public app needs Figma's approval; a private one does not.",
  ),
  gitlab: guide(
    'https://gitlab.com/-/user_settings/applications',
    'Add a confidential application with the callback URL as its redirect URI, and tick `read_user` and the scopes.',
  ),
  discord: guide(
    'https://discord.com/developers/applications',
    'Create an application. Under OAuth2, add the callback URL as a redirect, and reset the secret to see it.',
  ),
  dropbox: guide(
    'https://www.dropbox.com/developers/apps',
    'Create an app with scoped access, tick the scopes under Permissions, and add the callback URL as a redirect URI.',
    'The app key and secret are the client id and secret.',
  ),
  box: guide(
    'https://app.box.com/developers/console',
    'Create a platform app with user authentication (OAuth 2.0).',
    'Under Configuration, add the callback URL as a redirect URI and tick the scopes.',
  ),
  asana: guide(
    'https://app.asana.com/0/my-apps',
    'Create an app. Under OAuth, add the callback URL, and choose full permissions or `users:read` and the scopes.',
    'Under Manage distribution, choose the workspaces that may use it.',
  ),
  airtable: guide(
    'https://airtable.com/create/oauth',
    'Register an integration with the callback URL as its redirect URL, tick the scopes, and generate a client secret.',
  ),
  zoom: guide(
    'https://marketplace.zoom.us/develop/create',
    'Create a user-managed general app, with the callback URL as its redirect URL and in its allow list.',
    'Add `user:read:user` and the scopes that the tools need. Zoom takes them from the app.',
  ),
  spotify: guide(
    'https://developer.spotify.com/dashboard',
    'Create an app for the Web API with the callback URL as a redirect URI.',
    'While it is in development mode, add each user under User Management.',
  ),
};
