import { defineServer } from 'mcp-drawbridge';
import { addComment, createIssue } from './changes.ts';
import { getIssue, listTeams, searchIssues } from './queries.ts';

export default defineServer({
  name: 'linear',
  version: '1.0.0',
  tools: [listTeams, searchIssues, getIssue, createIssue, addComment],
});
